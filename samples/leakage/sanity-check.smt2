; Add the secret to a base if it is under 16.
; Outputs: 16
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(define-fun base () (_ BitVec 32) #x7ffffffa)
(define-fun out () (_ BitVec 32)
  (ite (bvult secret (_ bv16 32)) (bvadd base secret) base))
