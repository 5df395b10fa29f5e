export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.m?[jt]s$': '<rootDir>/test/support/transform.js' },
  // These ship as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!d3-|internmap|three)'],
  moduleNameMapper: {
    '^three$': '<rootDir>/node_modules/three/build/three.core.js',
    '^tfjs-smooth-distance$': '<rootDir>/src/index.ts',
    '^tfjs-smooth-distance/(.*)$': '<rootDir>/src/$1',
  },
  testEnvironment: '<rootDir>/test/support/environment.js',
  testSequencer: '<rootDir>/test/support/slowest-first.js',
  // The default leaves one core idle, so two cores would run one suite at a time.
  maxWorkers: '100%',
  testTimeout: 120_000,
};
