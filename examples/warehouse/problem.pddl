; What always holds. A delivery adds where the porter and the can are, and takes both corridors for passable.
(define (problem floor)
  (:domain warehouse)
  (:objects bin bench - place north south - corridor can - item)
  (:init
    (hand-empty)
    (joins north bin bench) (joins north bench bin) (= (length north) 10)
    (joins south bin bench) (joins south bench bin) (= (length south) 17)
    (= (total-cost) 0))
  (:goal (lies-at can bench))
  (:metric minimize (total-cost)))
