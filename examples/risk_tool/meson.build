# The Makefile is for users. This compiles the example with the project's warnings and linters.
static_library('risk_tool', 'risk_tool.c',
  custom_target(input: 'layer.tail', output: 'layer.h', command: generate_solver))
