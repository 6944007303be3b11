"""Read the LLVM text that Clang writes at -O0."""
