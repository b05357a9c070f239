Definition distance (x y : point) : Q := sum (fun i => (nth i y 0 - nth i x 0) * (nth i y 0 - nth i x 0)) (seq 0 dimension).
Definition distinct (P : list cluster) : Prop := ForallOrdPairs (fun x y => 0 < distance x y) (concat P).
