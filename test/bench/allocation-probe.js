// Loaded into a gateway. Answers each message with the bytes that its heap has allocated since the one before.
import process from 'node:process';
import { GCProfiler, getHeapStatistics } from 'node:v8';

const profiler = new GCProfiler();
let usedBefore = 0;
profiler.start();

process.on('message', () => {
  const used = getHeapStatistics().used_heap_size;
  const collected = profiler.stop().statistics.reduce((bytes, collection) => bytes + freedBy(collection), 0);
  process.send(used - usedBefore + collected);
  usedBefore = getHeapStatistics().used_heap_size;
  profiler.start();
});

function freedBy({ beforeGC, afterGC }) {
  return beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
}
