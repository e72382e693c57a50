# The region prints, and a restart would print again.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        restart_on again                 # note: static
again:  lv.w    v1, 0($a1)
        redadd.w $t0, $zero, v1
        move    $a0, $t0
        li      $v0, 1
        syscall                          # error: static
        vsync
        restart_off
        li      $v0, 10
        syscall
