# Reads a number of passes, and counts the primes below 4096 that many times. The loops hold no
# pseudo-instructions, so SPIM executes the same instructions as the simulator does.
        .data
marks:  .space  4096

        .text
        .globl  main
main:   li      $v0, 5
        syscall
        move    $s0, $v0
        la      $s1, marks
        addiu   $s2, $s1, 4096
        li      $a0, 0
        beq     $s0, $zero, done

pass:   addu    $t0, $s1, $zero
clear:  sw      $zero, 0($t0)
        addiu   $t0, $t0, 4
        bne     $t0, $s2, clear
        addiu   $t1, $s1, 2
try:    lbu     $t2, 0($t1)
        bne     $t2, $zero, next
        addiu   $a0, $a0, 1
        subu    $t3, $t1, $s1
        mul     $t0, $t3, $t3
        addu    $t0, $t0, $s1
        sltu    $t2, $t0, $s2
        beq     $t2, $zero, next
strike: sb      $t2, 0($t0)
        addu    $t0, $t0, $t3
        sltu    $t2, $t0, $s2
        bne     $t2, $zero, strike
next:   addiu   $t1, $t1, 1
        bne     $t1, $s2, try
        addiu   $s0, $s0, -1
        bne     $s0, $zero, pass

done:   li      $v0, 1
        syscall
        li      $v0, 10
        syscall
