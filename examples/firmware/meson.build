# The Makefile is for users. This compiles the example with the project's warnings and linters.
static_library('controller', 'controller.c',
  custom_target(input: 'overload.tail', output: 'overload.h', command: generate_solver))
