; The sum of three secrets.
; Outputs: 4294967296
(set-logic QF_BV)
(declare-const first (_ BitVec 32))
(declare-const second (_ BitVec 32))
(declare-const third (_ BitVec 32))
(define-fun out () (_ BitVec 32) (bvadd first second third))
