runtime_headers = files('tg_api.h', 'tg_internal.h', 'tg_model.h', 'tg_number.h', 'tg_polynomial.h',
                        'tg_solve.h', 'tg_unroll.h',
                        'tg_workspace.h')
runtime_sources = files(
  'tg_cell.c', 'tg_cell_kernels.c', 'tg_certify.c', 'tg_check.c', 'tg_column.c', 'tg_divided.c',
  'tg_ends.c', 'tg_expand.c', 'tg_generate.c', 'tg_glpk.c', 'tg_growth.c', 'tg_kernel.c',
  'tg_linear.c', 'tg_newton.c', 'tg_pieces.c',  'tg_pool.c', 'tg_predict.c', 'tg_propose.c',
  'tg_risk.c', 'tg_rows.c', 'tg_simplex.c', 'tg_solve.c', 'tg_support.c', 'tg_terms.c')
sources += runtime_sources
