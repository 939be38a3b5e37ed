; Robots fetch parts through doors and put a product together at a bench.
(define (domain assembly)
  (:requirements :strips :typing :fluents :durative-actions :universal-preconditions :disjunctive-preconditions)
  (:types robot room door part product)
  (:predicates
    (at ?robot - robot ?room - room)
    (empty-handed ?robot - robot)
    (carries ?robot - robot ?part - part)
    (lies-in ?part - part ?room - room)
    (leads ?door - door ?from ?to - room)
    (open ?door - door)
    (has-bench ?room - room)
    (needs ?product - product ?part - part)
    (assembled ?product - product))
  (:functions
    (x ?room - room) (y ?room - room) ; where a robot stands in a room, in metres
    (lane ?robot - robot))            ; how far beside that point this robot stands

  (:durative-action drive
    :parameters (?robot - robot ?door - door ?from ?to - room)
    :duration (= ?duration 20)
    :condition (and (at start (at ?robot ?from)) (at start (leads ?door ?from ?to)) (over all (open ?door)))
    :effect (and (at start (not (at ?robot ?from))) (at end (at ?robot ?to))))

  (:durative-action pick
    :parameters (?robot - robot ?part - part ?room - room)
    :duration (= ?duration 4)
    :condition (and (at start (lies-in ?part ?room)) (at start (empty-handed ?robot)) (over all (at ?robot ?room)))
    :effect (and
      (at start (not (lies-in ?part ?room)))
      (at start (not (empty-handed ?robot)))
      (at end (carries ?robot ?part))))

  (:durative-action place
    :parameters (?robot - robot ?part - part ?room - room)
    :duration (= ?duration 4)
    :condition (and (at start (carries ?robot ?part)) (at start (has-bench ?room)) (over all (at ?robot ?room)))
    :effect (and
      (at start (not (carries ?robot ?part)))
      (at end (lies-in ?part ?room))
      (at end (empty-handed ?robot))))

  (:durative-action assemble
    :parameters (?robot - robot ?product - product ?room - room)
    :duration (= ?duration 15)
    :condition (and
      (at start (has-bench ?room))
      (at start (empty-handed ?robot))
      (over all (at ?robot ?room))
      (over all (forall (?part - part) (imply (needs ?product ?part) (lies-in ?part ?room)))))
    :effect (and
      (at start (not (empty-handed ?robot)))
      (at end (empty-handed ?robot))
      (at end (assembled ?product)))))
