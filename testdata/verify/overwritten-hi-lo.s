# The region reads a product from lo, and then multiplies again.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        mult    $a2, $a2
        restart_on again
again:  mflo    $t0                      # note: static
        splat.w v1, $t0
        mult    $t0, $a2                 # error: static
        sv.w    v1, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
