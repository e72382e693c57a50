# The length is set inside the region.
        .include "arrays.inc"
main:   jal     setup
        li      $a3, 10
        restart_on fixup
        mtc1    vlr, $a3
work:   lv.w    v1, 0($a0)
        sv.w    v1, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
fixup:  mtc1    vlr, $a3
        j       work
