// Answers each line of "kind value format", percent-encoded, with what .NET makes of it, or with "!" if it refuses.
using System;
using System.Globalization;
using System.Linq;
using System.Text.RegularExpressions;

class Oracle {
  static readonly CultureInfo English = new CultureInfo("en-US");

  static void Main() {
    for (string line; (line = Console.ReadLine()) != null; ) {
      var parts = line.Split(' ').Select(Uri.UnescapeDataString).ToArray();
      try {
        Console.WriteLine("=" + Uri.EscapeDataString(Answer(parts[0], parts[1], parts[2])));
      } catch (Exception error) when (error is FormatException || error is ArgumentException) {
        Console.WriteLine("!");
      }
    }
  }

  static string Answer(string kind, string value, string format) {
    switch (kind) {
      case "number":
        if (int.TryParse(value, out int small)) return small.ToString(format, English);
        if (long.TryParse(value, out long large)) return large.ToString(format, English);
        return decimal.Parse(value, English).ToString(format, English);
      case "reading":
        return DateTime.Parse(value, English).ToString(format, English);
      case "instant":
        var instant = DateTimeOffset.Parse(value, English).ToLocalTime();
        return format == "U" ? instant.UtcDateTime.ToString(format, English) : instant.ToString(format, English);
      default:
        var groups = Regex.Match(value, format).Groups.Cast<Group>().Select(group => group.Value).ToArray();
        return groups.Length > 1 ? string.Concat(groups.Skip(1)) : groups[0];
    }
  }
}
