; Count the secret's ones, by adding ever wider fields.
; Outputs: 33
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(define-fun fold ((x (_ BitVec 32)) (mask (_ BitVec 32)) (width (_ BitVec 32))) (_ BitVec 32)
  (bvadd (bvand x mask) (bvand (bvlshr x width) mask)))
(define-fun out () (_ BitVec 32)
  (let ((pairs (fold secret #x55555555 (_ bv1 32))))
  (let ((nibbles (fold pairs #x33333333 (_ bv2 32))))
  (let ((bytes (fold nibbles #x0f0f0f0f (_ bv4 32))))
  (let ((halves (fold bytes #x00ff00ff (_ bv8 32))))
    (fold halves #x0000ffff (_ bv16 32)))))))
