runtime_headers = files('tg_api.h', 'tg_asymptotes.h', 'tg_curves.h', 'tg_elementary.h',
  'tg_formula.h', 'tg_internal.h', 'tg_linear.h', 'tg_model.h', 'tg_newton.h', 'tg_number.h',
  'tg_panels.h', 'tg_polynomial.h', 'tg_programs.h', 'tg_risk.h', 'tg_solve.h', 'tg_taylor.h',
  'tg_unroll.h', 'tg_vector.h', 'tg_workspace.h')
runtime_sources = files('tg_asymptotes.c', 'tg_blends.c', 'tg_candidate.c', 'tg_cell.c',
  'tg_cell_kernels.c', 'tg_cell_tables.c', 'tg_certify.c', 'tg_check.c', 'tg_column.c',
  'tg_crossings.c', 'tg_divided.c', 'tg_dominance.c', 'tg_ending.c', 'tg_ends.c', 'tg_escape.c',
  'tg_expansion.c', 'tg_far.c', 'tg_fit.c', 'tg_fit_ends.c', 'tg_fit_panels.c', 'tg_glpk.c',
  'tg_growth.c', 'tg_kernel.c', 'tg_kernel_rows.c', 'tg_layout.c', 'tg_lopsided.c', 'tg_maximize.c',
  'tg_mix.c', 'tg_mix_kernels.c', 'tg_newton.c', 'tg_newton_step.c', 'tg_offset.c', 'tg_pool.c',
  'tg_propose.c', 'tg_rank.c', 'tg_risk.c', 'tg_risk_cuts.c', 'tg_risk_sides.c', 'tg_risk_steps.c',
  'tg_rows.c', 'tg_salvage.c', 'tg_series.c', 'tg_sides.c', 'tg_simplex.c', 'tg_solve.c',
  'tg_start.c', 'tg_table.c', 'tg_taylor.c', 'tg_terms.c', 'tg_ties.c')
sources += runtime_sources
