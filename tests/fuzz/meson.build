# These link only with clang's libFuzzer, as `./dev fuzz` arranges.
foreach target : ['problem', 'data', 'certificate']
  executable(target, target + '.c', dependencies: core, link_args: '-fsanitize=fuzzer',
             build_by_default: false)
endforeach
