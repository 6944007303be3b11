; Show the secret's top half.
; Outputs: 65536
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(define-fun out () (_ BitVec 32) (bvand secret #xffff0000))
