import { defineConfig } from "vitest/config";

export default defineConfig({
  // No test asserts on time; the limit only stops a hang on a busy machine.
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, maxWorkers: "100%" },
});
