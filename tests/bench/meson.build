# Each section is a Criterion test, which asserts on answers and never on times.
executable('bench',
  'band_coverage.c',
  'batch.c', 'bindings.c', 'calibration.c', 'cases.c', 'comparison.c', 'coverage.c', 'distribution.c',
  'emitted.c', 'generation.c', 'grid.c', 'growth.c', 'measure.c', 'proofs.c', 'risk.c', 'specimen.c',
  'speed.c', '../unit/support.c',
  c_args: test_args,
  include_directories: '../unit',
  dependencies: [core, criterion, cc.find_library('dl', required: false)])

# The benchmark compiles this at run time. Here it meets the project's warnings and linters.
static_library('adapter', 'adapter.c',
  custom_target(input: '../firmware/tabulated.tail', output: 'solver.h', command: generate_solver))
