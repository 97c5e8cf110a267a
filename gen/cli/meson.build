sources += files('command_bound.c', 'command_diagnose.c', 'command_explain.c', 'command_gen.c',
                 'command_solve.c', 'command_verify.c', 'conflict.c', 'csv_json.c', 'exit_status.c',
                 'input.c', 'messages.c', 'observations.c', 'options.c', 'output_file.c',
                 'request.c', 'result.c', 'result_json.c', 'result_lines.c', 'result_text.c',
                 'row_notes.c', 'solve_once.c', 'solve_rows.c', 'text_columns.c',
                 'threshold_note.c')
