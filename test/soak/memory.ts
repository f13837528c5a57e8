import { megabytes, table } from '../bench/report.js';
import { median, times } from '../bench/statistics.js';
import type { Scene } from './scene.js';

const SAMPLES = 120;
const PRINTED_STEPS = 12;
const MOST_GROWTH = 1.1;
/** The heap takes about half a minute to reach its working size, which has to fall in the first quarter. */
const FEWEST_SECONDS = 120;

/** Samples the gateway's resident memory for so long. The function that it returns prints and judges it. */
export function watchMemory({ gateway, tally }: Scene, seconds: number) {
  const samples: number[] = [];
  const sampling = setInterval(
    () => {
      if (samples.push(gateway.child.usage.residentBytes()) === SAMPLES) clearInterval(sampling);
    },
    (seconds * 1000) / SAMPLES,
  );
  const mediansOf = (parts: number) =>
    times(parts, (part) =>
      median(samples.slice((part * samples.length) / parts, ((part + 1) * samples.length) / parts)),
    );

  return () => {
    clearInterval(sampling);
    const until = (step: number) => `${Math.round(((step + 1) * seconds) / PRINTED_STEPS)} s`;
    table(mediansOf(PRINTED_STEPS).map((bytes, step) => ({ Until: until(step), 'Resident memory': megabytes(bytes) })));
    const [, second, , last] = mediansOf(4);
    const comparison = `${megabytes(second)} in the second quarter, ${megabytes(last)} in the last`;
    console.log(`\nMedian memory: ${comparison}`);
    if (seconds < FEWEST_SECONDS) console.log(`Not judged: that takes a run of ${FEWEST_SECONDS} s.`);
    else if (last > second * MOST_GROWTH) tally.violation('memory is not flat', comparison);
  };
}
