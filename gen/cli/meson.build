sources += files('align.c', 'batch.c', 'block.c', 'command_diagnose.c', 'command_explain.c',
  'command_gen.c', 'command_solve.c', 'command_verify.c', 'conflict.c', 'destination.c', 'header.c',
  'input.c', 'listing.c', 'literal.c', 'options.c', 'outcome.c', 'progress.c', 'request.c',
  'result.c', 'result_json.c', 'result_text.c', 'rows.c', 'threads.c')
