sources += files('columns.c', 'command_diagnose.c', 'command_solve.c', 'conflict.c',
  'destination.c', 'input.c', 'literal.c', 'options.c', 'outcome.c', 'request.c', 'result.c',
  'result_json.c', 'result_text.c', 'threads.c')
