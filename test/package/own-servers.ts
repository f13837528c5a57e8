// Follows the README's "Your own servers" line by line, with the sandbox as the server.
import assert from 'node:assert/strict';
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';

const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
const section = /^## Your own servers\n([^]*?)^## /m.exec(readme)![1]!;
const lines = [...section.matchAll(/^```sh\n([^]*?)^```/gm)].flatMap(([, block]) =>
  block!.replaceAll('\\\n', '').trim().split('\n'),
);
const firstUse = lines.findIndex((line) => line.startsWith('npx '));

const run = (line: string, cwd: string) =>
  execFileSync('sh', ['-c', line], { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], timeout: 600_000 });

/** In a folder that holds just the tarball. `from` stands in for it. */
export function installAsDocumented(folder: string, from?: string) {
  for (const line of lines.slice(0, firstUse)) run(from ? line.replace(/\S+\.tgz/, `'${from}'`) : line, folder);
}

export async function useAsDocumented(folder: string) {
  const running: ChildProcess[] = [];
  const start = (line: string, address: RegExp) =>
    new Promise<string>((resolve, reject) => {
      // A group of its own, so that the shell, npx and the server all end together.
      const child = spawn('sh', ['-c', `${line} --port 0`], {
        cwd: folder,
        stdio: ['ignore', 'pipe', 'inherit'],
        detached: true,
      });
      running.push(child);
      child.stdout.on('data', (output) => address.exec(String(output))?.forEach(resolve));
      child.on('exit', () => reject(new Error(`\`${line}\` ended before it was serving.`)));
      setTimeout(() => reject(new Error(`\`${line}\` printed no address.`)), 120_000).unref();
    });

  try {
    const url = await start(/`(npx ecm-gateway sandbox)`/.exec(section)![1]!, /http:\S+LFRepositoryAPI/);
    const values: Record<string, string> = { URL: url, REPOSITORY: 'Archive', NAME: 'demo', PASSWORD: 'demo' };
    let [gateway, output] = ['', ''];
    for (const written of lines.slice(firstUse)) {
      const line = written.replace(/\b[A-Z]+\b/g, (word) => values[word] ?? word);
      if (line.includes(' serve ')) gateway = await start(line, /http:\S+(?=\/graphql)/);
      else
        output = run(line.replace(/^curl http:\/\/127.0.0.1:4000/, `curl -sS --noproxy 127.0.0.1 ${gateway}`), folder);
    }
    const { data, errors } = JSON.parse(output);
    assert.equal(errors, undefined);
    assert.equal(data.contracts.nodes.length, 5);
    assert.match(JSON.stringify(data), /{"counterparty":"[^"]+","amount":"[\d.]+","endDate":"\d{4}-\d\d-\d\d"}/);
  } finally {
    for (const { pid, exitCode } of running) if (exitCode === null) process.kill(-pid!);
  }
}
