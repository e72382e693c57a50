# The directives and system calls that SPIM has. The expected output is SPIM's.
COUNT = 3
        .data
s1:     .asciiz "odd\t\"one\"\n"
table:  .word 10, -20, 0x1e
bytes:  .byte 1 -2 'a'
halves: .half 7:3
single: .float 0.1
pi:     .double 3.141592653589793, -1.5e300
        .align 2
cases:  .word first, second
line:   .space 8

        .text
        .globl main
main:   la $a0, s1
        li $v0, 4; syscall
        li $s0, 0
next:   sll $t0, $s0, 2
        lw $a0, table($t0)
        jal show
        lb $a0, bytes($s0)
        jal show
        addi $s0, 1
        blt $s0, COUNT, next
        lh $a0, halves+4
        jal show
        la $a0, pi
        la $t0, s1
        subu $a0, $a0, $t0
        jal show
        lw $t0, cases+4
        j $t0
first:  break 2
second: l.s $f12, single
        li $v0, 2; syscall
        l.d $f12, pi
        li $v0, 3; syscall
        l.d $f12, pi+8
        li $v0, 3; syscall
        li.d $f12, -0.3
        li $v0, 3; syscall
        li.s $f12, 2.5
        li $v0, 2; syscall

        li $v0, 5; syscall              # reads " -42 apples"
        move $a0, $v0
        jal show
        li $v0, 7; syscall              # reads "1.25e2"
        mov.d $f12, $f0
        li $v0, 3; syscall
        la $a0, line
        li $a1, 5
        li $v0, 8; syscall              # reads four bytes of "abcdefg"
        li $v0, 4; syscall
        li $v0, 12; syscall
        move $a0, $v0
        jal show

        li $a0, 5
        li $v0, 9; syscall
        move $s0, $v0
        li $v0, 9; syscall
        subu $a0, $v0, $s0
        jal show
        li $v0, 10; syscall

show:   li $v0, 1; syscall
        li $a0, 10
        li $v0, 11; syscall
        jr $ra
