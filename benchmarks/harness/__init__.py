"""Real servers, clients and browsers on loopback, for the benchmarks and the tests."""
