"""In a peer's environment, `marginals_driver.py FILE VARIABLES` prints each variable's share, by d4 and ddnnife."""

import sys
import tempfile

import ddnnife
import py_d4

if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    variables = int(sys.argv[2])
    with tempfile.NamedTemporaryFile("w") as compiled:
        compiled.write(py_d4.Solver(sys.argv[1]).compile().getNNFString())
        compiled.flush()
        circuit = ddnnife.Ddnnf.from_file(compiled.name, variables)
    total = circuit.rc()
    print("\nshares", *(count / total for count in circuit.as_mut().count_multiple([], list(range(1, variables + 1)))))
