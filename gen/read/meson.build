sources += files('band.c', 'chain.c', 'combination.c', 'condition.c', 'consistency.c',
                 'constraint.c', 'decimal.c', 'declaration.c', 'doubt_names.c', 'doubt_numbers.c',
                 'doubt_scan.c', 'doubt_signs.c', 'doubts.c', 'expression.c', 'extent.c',
                 'functions.c', 'index_rows.c', 'infinity.c', 'lexer.c', 'mistakes.c', 'names.c',
                 'parser.c', 'problem.c', 'quantity.c', 'setting.c', 'spelling.c', 'statement.c',
                 'symbols.c', 'text.c', 'utf8.c', 'variance.c')
