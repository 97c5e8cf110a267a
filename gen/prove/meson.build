sources += files('judge_result.c', 'mixture.c', 'proof.c', 'tableau.c')
