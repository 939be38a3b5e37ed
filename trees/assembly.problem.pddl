; Three stores around a workshop. The paint store can also be reached through the motor store.
(define (problem one-cart)
  (:domain assembly)
  (:objects
    r1 r2 r3 - robot
    workshop wheel_store motor_store paint_store - room
    west_door north_door east_door back_door - door
    wheels motor cover - part
    cart - product)
  (:init
    (at r1 workshop) (empty-handed r1) (= (lane r1) -1)
    (at r2 workshop) (empty-handed r2) (= (lane r2) 0)
    (at r3 workshop) (empty-handed r3) (= (lane r3) 1)

    (= (x workshop) 0)     (= (y workshop) 0)    (has-bench workshop)
    (= (x wheel_store) -8) (= (y wheel_store) 0) (lies-in wheels wheel_store)
    (= (x motor_store) 4)  (= (y motor_store) 7) (lies-in motor motor_store)
    (= (x paint_store) 8)  (= (y paint_store) 0) (lies-in cover paint_store)

    (open west_door)  (leads west_door workshop wheel_store)    (leads west_door wheel_store workshop)
    (open north_door) (leads north_door workshop motor_store)   (leads north_door motor_store workshop)
    (open east_door)  (leads east_door workshop paint_store)    (leads east_door paint_store workshop)
    (open back_door)  (leads back_door motor_store paint_store) (leads back_door paint_store motor_store)

    (needs cart wheels) (needs cart motor) (needs cart cover))
  (:goal (assembled cart))
  (:metric minimize (total-time)))
