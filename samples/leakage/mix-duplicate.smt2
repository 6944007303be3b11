; XOR the secret's halves, and show the result twice.
; Outputs: 65536
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(define-fun out () (_ BitVec 32)
  (let ((mixed (bvand (bvxor (bvlshr secret (_ bv16 32)) secret) #x0000ffff)))
    (bvor mixed (bvshl mixed (_ bv16 32)))))
