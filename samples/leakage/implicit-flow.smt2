; Copy the secret through branches alone if it is at most 6.
; Outputs: 7
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(define-fun branch ((value (_ BitVec 32)) (otherwise (_ BitVec 32))) (_ BitVec 32)
  (ite (= secret value) value otherwise))
(define-fun out () (_ BitVec 32)
  (branch (_ bv1 32) (branch (_ bv2 32) (branch (_ bv3 32)
  (branch (_ bv4 32) (branch (_ bv5 32) (branch (_ bv6 32) (_ bv0 32))))))))
