;; One dense layer in 32-bit floats: output = max(floor, matrix * input + bias). Nearly all of Silero's work is this.
;; The matrix is stored in bands of 16 rows. A band is its 16 biases, then its 16 weights for each column in turn,
;; so the weights are read once, in order, and no sum across lanes is needed.
(module
  (import "env" "memory" (memory 1))
  (func (export "dense")
    (param $weights i32) (param $rows i32) (param $columns i32) (param $input i32) (param $output i32) (param $floor f32)
    (local $inputEnd i32) (local $at i32) (local $x v128)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $inputEnd (i32.add (local.get $input) (i32.shl (local.get $columns) (i32.const 2))))
    (loop $band
      (local.set $a (v128.load offset=0 (local.get $weights)))
      (local.set $b (v128.load offset=16 (local.get $weights)))
      (local.set $c (v128.load offset=32 (local.get $weights)))
      (local.set $d (v128.load offset=48 (local.get $weights)))
      (local.set $weights (i32.add (local.get $weights) (i32.const 64)))
      (local.set $at (local.get $input))
      (loop $column
        (local.set $x (v128.load32_splat (local.get $at)))
        (local.set $a (f32x4.add (local.get $a) (f32x4.mul (local.get $x) (v128.load offset=0 (local.get $weights)))))
        (local.set $b (f32x4.add (local.get $b) (f32x4.mul (local.get $x) (v128.load offset=16 (local.get $weights)))))
        (local.set $c (f32x4.add (local.get $c) (f32x4.mul (local.get $x) (v128.load offset=32 (local.get $weights)))))
        (local.set $d (f32x4.add (local.get $d) (f32x4.mul (local.get $x) (v128.load offset=48 (local.get $weights)))))
        (local.set $weights (i32.add (local.get $weights) (i32.const 64)))
        (local.set $at (i32.add (local.get $at) (i32.const 4)))
        (br_if $column (i32.lt_u (local.get $at) (local.get $inputEnd))))
      (local.set $x (f32x4.splat (local.get $floor)))
      (v128.store offset=0 (local.get $output) (f32x4.pmax (local.get $a) (local.get $x)))
      (v128.store offset=16 (local.get $output) (f32x4.pmax (local.get $b) (local.get $x)))
      (v128.store offset=32 (local.get $output) (f32x4.pmax (local.get $c) (local.get $x)))
      (v128.store offset=48 (local.get $output) (f32x4.pmax (local.get $d) (local.get $x)))
      (local.set $output (i32.add (local.get $output) (i32.const 64)))
      (local.set $rows (i32.sub (local.get $rows) (i32.const 16)))
      (br_if $band (i32.gt_s (local.get $rows) (i32.const 0))))))
