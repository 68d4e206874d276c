test('corpora', python, args: ['-B', files('test_corpora.py')], suite: 'bench', timeout: 120)

if is_variable('aivfz_bench')
  test(
    'benchmark',
    python,
    args: ['-B', files('test_benchmark.py'), aivfz_bench],
    suite: 'bench',
    timeout: 300,
  )
endif
