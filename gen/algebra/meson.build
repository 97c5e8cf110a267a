sources += files('asymptotic.c', 'ball.c', 'compose.c', 'expand.c', 'expr.c', 'growth.c',
                 'kernel.c', 'print.c', 'roots.c', 'scalar.c', 'sign.c', 'simplify.c')
