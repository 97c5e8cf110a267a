sources += files('algebraic.c', 'asymptotic.c', 'ball.c', 'compose.c', 'derivative.c', 'expand.c',
                 'expr.c', 'fold.c', 'growth.c', 'identity.c', 'isolate.c', 'kernel.c',
                 'normal_form.c', 'print.c', 'roots.c', 'scalar.c', 'series.c', 'sign.c',
                 'simplify.c', 'sweep.c')
