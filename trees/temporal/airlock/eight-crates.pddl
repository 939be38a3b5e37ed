(define (problem eight-crates)
  (:domain airlock)
  (:objects r1 r2 r3 - robot c1 c2 c3 c4 c5 c6 c7 c8 - crate)
  (:init
    (shut) (free r1) (free r2) (free r3)
    (outside c1) (outside c2) (outside c3) (outside c4) (outside c5) (outside c6) (outside c7) (outside c8))
  (:goal (and (inside c1) (inside c2) (inside c3) (inside c4) (inside c5) (inside c6) (inside c7) (inside c8)))
  (:metric minimize (total-time)))
