; An electronic purse: how often 5 goes into a secret balance under 20.
; Outputs: 4
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(assert (bvult secret (_ bv20 32)))
(define-fun out () (_ BitVec 32) (bvudiv secret (_ bv5 32)))
