 .set noat
 .text
 .globl draw
draw:
 lw $t0, state
 li $t1, 1664525
 mul $t0, $t0, $t1
 li $t1, 0x3c6ef35f
 addu $t0, $t0, $t1
 sw $t0, state
 srl $t0, $t0, 8
 divu $t0, $a0
 mfhi $v0
 jr $ra
 .globl ways
ways:
 addiu $sp, $sp, -16
 sw $s0, 0($sp)
 sw $s1, 4($sp)
 sw $ra, 8($sp)
 move $s0, $a0
 sltiu $t0, $s0, 2
 beqz $t0, ways.else
 li $v0, 1
 j ways.join
ways.else:
 addiu $a0, $s0, -1
 jal ways
 move $s1, $v0
 addiu $a0, $s0, -2
 jal ways
 addu $v0, $s1, $v0
ways.join:
 lw $s0, 0($sp)
 lw $s1, 4($sp)
 lw $ra, 8($sp)
 addiu $sp, $sp, 16
 jr $ra
 .globl kernel
kernel:
 addiu $sp, $sp, -8
 sw $s0, 0($sp)
 sw $ra, 4($sp)
 la $t0, bytes
 la $t1, grey
 li $t2, 77
 li $t3, 29
 la $t4, bytes+4500
kernel.loop:
 lbu $t5, 0($t0)
 mul $t5, $t5, $t2
 lbu $t6, 2($t0)
 mul $t6, $t6, $t3
 addu $t5, $t5, $t6
 addu $t5, $t5, $a0
 sra $t5, $t5, 7
 sb $t5, 0($t1)
 addiu $t0, $t0, 3
 addiu $t1, $t1, 1
 bne $t0, $t4, kernel.loop
 la $t0, x
 la $t1, grey
 la $t2, y
 li $at, 0x3f400000
 mtc1 $at, $f2
 la $t3, x+6000
kernel.loop2:
 lwc1 $f4, 0($t0)
 mul.s $f4, $f4, $f2
 lbu $t4, 0($t1)
 mtc1 $t4, $f6
 cvt.s.w $f6, $f6
 add.s $f4, $f4, $f6
 swc1 $f4, 0($t2)
 addiu $t0, $t0, 4
 addiu $t1, $t1, 1
 addiu $t2, $t2, 4
 bne $t0, $t3, kernel.loop2
 mtc1 $a0, $f2
 cvt.d.w $f2, $f2
 la $t0, u
 la $t1, y
 la $t2, v
 la $t3, u+12000
kernel.loop3:
 ldc1 $f4, 0($t0)
 lwc1 $f6, 0($t1)
 cvt.d.s $f6, $f6
 mul.d $f4, $f4, $f6
 add.d $f4, $f4, $f2
 sdc1 $f4, 0($t2)
 addiu $t0, $t0, 8
 addiu $t1, $t1, 4
 addiu $t2, $t2, 8
 bne $t0, $t3, kernel.loop3
 la $t0, samples
 la $t1, grey
 la $t2, v
 la $t3, other
 la $t4, words
 la $t5, samples+3000
kernel.loop4:
 lh $t6, 0($t0)
 slti $t6, $t6, 101
 bnez $t6, kernel.endif
 lbu $t6, 0($t1)
 sll $t6, $t6, 2
 addu $t6, $t4, $t6
 lw $t6, 0($t6)
 ldc1 $f2, 0($t2)
 trunc.w.d $f2, $f2
 mfc1 $t7, $f2
 addu $t6, $t6, $t7
 sw $t6, 0($t3)
kernel.endif:
 addiu $t0, $t0, 2
 addiu $t1, $t1, 1
 addiu $t2, $t2, 8
 addiu $t3, $t3, 4
 bne $t0, $t5, kernel.loop4
 la $t0, other
 la $t1, words
 la $t2, other+6400
kernel.loop5:
 addiu $t3, $t0, 160
 move $t4, $t0
 move $t5, $t1
kernel.loop6:
 lw $t6, 0($t4)
 xor $t6, $t6, $a0
 sw $t6, 0($t5)
 addiu $t4, $t4, 4
 addiu $t5, $t5, 160
 bne $t4, $t3, kernel.loop6
 addiu $t0, $t0, 160
 addiu $t1, $t1, 4
 bne $t0, $t2, kernel.loop5
 li $s0, 0
 la $t0, words
 la $t1, words+6000
kernel.loop7:
 lw $t2, 0($t0)
 srl $t2, $t2, 3
 addu $s0, $s0, $t2
 addiu $t0, $t0, 4
 bne $t0, $t1, kernel.loop7
 li $a0, 9
 jal ways
 addu $v0, $s0, $v0
 lw $s0, 0($sp)
 lw $ra, 4($sp)
 addiu $sp, $sp, 8
 jr $ra
 .globl main
main:
 addiu $sp, $sp, -24
 sw $s0, 0($sp)
 sw $s1, 4($sp)
 sw $s2, 8($sp)
 sw $s3, 12($sp)
 sw $ra, 16($sp)
 lw $t0, state
 la $t1, bytes
 li $t2, 1664525
 li $t3, 0x3c6ef35f
 la $t4, bytes+4500
main.loop:
 mul $t0, $t0, $t2
 addu $t0, $t0, $t3
 srl $t5, $t0, 8
 sb $t5, 0($t1)
 addiu $t1, $t1, 1
 bne $t1, $t4, main.loop
 sw $t0, state
 la $t1, samples
 la $t2, x
 la $t3, u
 li $t4, 1664525
 li $t5, 0x3c6ef35f
 li $t6, 2000
 li $t7, 1000
 li $at, 0x40e00000
 mtc1 $at, $f2
 mtc1 $zero, $f4
 li $at, 0x40220000
 mtc1 $at, $f5
 la $t8, samples+3000
main.loop2:
 mul $t0, $t0, $t4
 addu $t0, $t0, $t5
 srl $t9, $t0, 8
 divu $t9, $t6
 mfhi $t9
 addiu $t9, $t9, -1000
 sh $t9, 0($t1)
 mul $t0, $t0, $t4
 addu $t0, $t0, $t5
 srl $t9, $t0, 8
 divu $t9, $t7
 mfhi $t9
 mtc1 $t9, $f6
 cvt.s.w $f6, $f6
 div.s $f6, $f6, $f2
 swc1 $f6, 0($t2)
 mul $t0, $t0, $t4
 addu $t0, $t0, $t5
 srl $t9, $t0, 8
 divu $t9, $t7
 mfhi $t9
 mtc1 $t9, $f6
 cvt.d.w $f6, $f6
 div.d $f6, $f6, $f4
 sdc1 $f6, 0($t3)
 addiu $t1, $t1, 2
 addiu $t2, $t2, 4
 addiu $t3, $t3, 8
 bne $t1, $t8, main.loop2
 sw $t0, state
 li $t0, 0
 li $s0, 0
 li $s1, 31
 li $s2, 6
main.loop3:
 mul $s3, $t0, $s1
 move $a0, $s0
 jal kernel
 addu $t0, $s3, $v0
 addiu $s0, $s0, 1
 bne $s0, $s2, main.loop3
 li $t1, 101
 divu $t0, $t1
 mfhi $t0
 move $a0, $t0
 li $v0, 17
 syscall
 move $v0, $t0
 lw $s0, 0($sp)
 lw $s1, 4($sp)
 lw $s2, 8($sp)
 lw $s3, 12($sp)
 lw $ra, 16($sp)
 addiu $sp, $sp, 24
 jr $ra
 .data
 .globl bytes
 .align 2
bytes:
 .space 4500
 .globl grey
 .align 2
grey:
 .space 1500
 .globl samples
 .align 2
samples:
 .space 3000
 .globl words
 .align 2
words:
 .space 6400
 .globl other
 .align 2
other:
 .space 6400
 .globl x
 .align 2
x:
 .space 6000
 .globl y
 .align 2
y:
 .space 6000
 .globl u
 .align 3
u:
 .space 12000
 .globl v
 .align 3
v:
 .space 12000
 .align 2
state:
 .word 1
