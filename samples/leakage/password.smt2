; Say whether a public guess is the secret.
; Outputs: 2
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(declare-const guess (_ BitVec 32))
(define-fun out () Bool (= guess secret))
