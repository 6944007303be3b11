; A comparison that exits at the first wrong byte. The attacker sees how many bytes it passed.
; Outputs: 5
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(declare-const guess (_ BitVec 32))
(define-fun differs ((mask (_ BitVec 32))) Bool (distinct (bvand secret mask) (bvand guess mask)))
(define-fun out () (_ BitVec 8)
  (ite (differs #x000000ff) #x00
  (ite (differs #x0000ff00) #x01
  (ite (differs #x00ff0000) #x02
  (ite (differs #xff000000) #x03 #x04)))))
