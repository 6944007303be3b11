"""Read the LLVM text that Clang writes."""
