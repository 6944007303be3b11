; The CRC-8 of the secret, with the polynomial x^8 + x^2 + x + 1.
; Outputs: 256
(set-logic QF_BV)
(declare-const secret (_ BitVec 32))
(define-fun shift ((crc (_ BitVec 8))) (_ BitVec 8)
  (bvxor (bvshl crc #x01) (ite (bvslt crc #x00) #x07 #x00)))
(define-fun absorb ((crc (_ BitVec 8)) (byte (_ BitVec 8))) (_ BitVec 8)
  (shift (shift (shift (shift (shift (shift (shift (shift (bvxor crc byte))))))))))
(define-fun out () (_ BitVec 8)
  (absorb (absorb (absorb (absorb #x00
    ((_ extract 31 24) secret)) ((_ extract 23 16) secret)) ((_ extract 15 8) secret)) ((_ extract 7 0) secret)))
