# The Makefile is for users. This compiles the example with the project's warnings and linters.
static_library('payout', 'payout.c',
  custom_target(input: '../risk_tool/layer.tail', output: 'layer.h', command: generate_solver))
