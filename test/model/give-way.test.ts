import { expect, it, onTestFinished, vi } from 'vitest';
import { giveWay } from '../../src/model/give-way.js';

it('many tasks that give way let the event loop turn after each slice, and all finish', async () => {
  await new Promise(setImmediate);
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const stepsPerTurn = [0];
  let isDone = false;
  const countTurns = () => isDone || (stepsPerTurn.unshift(0), setImmediate(countTurns));
  setImmediate(countTurns);

  const task = async () => {
    for (let step = 0; step < 5; step++) {
      const turn = giveWay();
      if (turn) await turn;
      now += 4;
      stepsPerTurn[0]!++;
    }
  };
  await Promise.all(Array.from({ length: 20 }, task));
  isDone = true;
  expect(stepsPerTurn.reduce((sum, steps) => sum + steps)).toBe(100);
  expect(Math.max(...stepsPerTurn)).toBe(3);
});
