# Shared by the programs here. `setup` fills x with 1, 2, 3... and y with 7, 14, 21..., and gives
# x in $a0, y in $a1 and their 300 elements in $a2. Each array is followed by words to spare.
        .data
x:      .space  1536
y:      .space  1536
        .text
setup:  la      $a0, x
        la      $a1, y
        li      $a2, 300
        li      $t0, 0
        li      $t1, 0
fill:   sll     $t2, $t0, 2
        addiu   $t0, $t0, 1
        addiu   $t1, $t1, 7
        sw      $t0, x($t2)
        sw      $t1, y($t2)
        blt     $t0, 384, fill
        jr      $ra
