; Sixteen steps of a binary search for the secret.
; Outputs: 65536
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(define-fun step ((low (_ BitVec 32)) (stride (_ BitVec 32))) (_ BitVec 32)
  (ite (bvule (bvadd low stride) secret) (bvadd low stride) low))
(define-fun four-steps ((low (_ BitVec 32)) (stride (_ BitVec 32))) (_ BitVec 32)
  (step (step (step (step low stride)
    (bvlshr stride (_ bv1 32))) (bvlshr stride (_ bv2 32))) (bvlshr stride (_ bv3 32))))
(define-fun out () (_ BitVec 32)
  (four-steps (four-steps (four-steps (four-steps (_ bv0 32) #x80000000) #x08000000) #x00800000) #x00080000))
