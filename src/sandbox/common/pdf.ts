const LINE = /.{1,60}(?:\s|$)|.{60}/g;

/** A PDF with a page for each text. It shows ASCII only. */
export function pdfOf(texts: readonly string[]): string {
  const font = 3 + 2 * texts.length;
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    `<</Type/Pages/Kids[${texts.map((_, index) => `${3 + 2 * index} 0 R`).join(' ')}]/Count ${texts.length}>>`,
    ...texts.flatMap((text, index) => {
      const drawing = drawingOf(text);
      return [
        `<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents ${4 + 2 * index} 0 R/Resources<</Font<</F1 ${font} 0 R>>>>>>`,
        `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
      ];
    }),
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
  ];
  let body = '%PDF-1.4\n';
  let index = `xref\n0 ${font + 1}\n0000000000 65535 f \n`;
  for (const [position, object] of objects.entries()) {
    index += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${position + 1} 0 obj\n${object}\nendobj\n`;
  }
  return `${body}${index}trailer\n<</Size ${font + 1}/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`;
}

function drawingOf(text: string): string {
  const lines = text.replace(/[^\x20-\x7e]|[()\\]/g, '?').match(LINE) ?? [''];
  return `BT /F1 18 Tf 72 720 Td ${lines.map((line) => `(${line}) Tj`).join(' 0 -24 Td ')} ET`;
}
