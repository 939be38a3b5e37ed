(define (problem three-crates)
  (:domain airlock)
  (:objects r1 r2 - robot c1 c2 c3 - crate)
  (:init
    (shut) (free r1) (free r2)
    (outside c1) (outside c2) (outside c3))
  (:goal (and (inside c1) (inside c2) (inside c3)))
  (:metric minimize (total-time)))
