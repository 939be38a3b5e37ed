#!/usr/bin/env bash
# Lints the Python and the C++ of leaves, and type-checks the Python that ships. Needs flake8, mypy and cppcheck.
set -euo pipefail
cd "$(dirname "$0")/.."

folders=(leaves examples/leaves test/leaves test/conformance/leaves test/bench/leaves)
flake8 "${folders[@]}"
MYPYPATH=leaves/python mypy leaves/python examples/leaves/python

# cppcheck needs no BehaviorTree.CPP. It is run once for each version's side of the header.
for version in -DMISSIONTREE_BTCPP_V3 -UMISSIONTREE_BTCPP_V3; do
  cppcheck --quiet --error-exitcode=1 --std=c++17 --enable=warning,style,performance,portability --inline-suppr \
    --suppress=useStlAlgorithm --suppress=constParameter "$version" -DMISSIONTREE_WITH_NAV2 '-DBT_REGISTER_NODES(f)=void add(Factory& f)' \
    '-DBT_JSON_CONVERTER(T,v)=void add(T& v)' '-DNLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(...)=' \
    -I leaves/cpp/include "${folders[@]}"
done
