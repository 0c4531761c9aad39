import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const onServers = { fileParallelism: false, testTimeout: 180_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    // The default leaves one of two cores idle.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      // Loading the modules anew for each file would take a third of the time.
      {
        test: {
          name: 'unit',
          include: ['src/**/*.test.ts', 'test/unit/**/*.test.ts'],
          testTimeout: 60_000,
          isolate: false,
          restoreMocks: true,
        },
      },
      { test: { name: 'data', include: ['test/data/**/*.test.ts'], testTimeout: 120_000, isolate: false } },
      { test: { name: 'package', include: ['test/package/**/*.test.ts'], ...onServers } },
      { test: { name: 'kafka', include: ['test/kafka/**/*.test.ts'], ...onServers } },
      // These mostly wait, so more files run at once than there are cores.
      {
        test: {
          name: 'connectors',
          include: ['test/connectors/**/*.test.ts'],
          ...onServers,
          fileParallelism: true,
          maxWorkers: 4,
          sequence: { groupOrder: 1 },
        },
      },
      { test: { name: 'console', include: ['test/console/**/*.test.ts'], ...onServers } },
      { test: { name: 'cluster', include: ['test/cluster/**/*.test.ts'], ...onServers } },
    ],
  },
});
