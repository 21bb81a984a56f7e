# What every kernel shares.  System/360 instructions only.  The benchmark defines:
#   LOADED    0 for a core image, or the address at which CMS will load the kernel
#   PERCENT   the share of the kernel's own repetitions to run
#   EXPECTED  under CMS, the checksum that gives return code 0
# A core image leaves its checksum at 0x200 and enters a disabled wait at address 0.
# Either kind starts at offset 0x1000 and may use the storage up to offset 0xA000.

        .equ    CHECKSUM, 0x200

        .macro  PROLOGUE reps
        .text
origin: .long   0, start-origin
        .org    0x58
        .rept   5
        .long   0x00020000, 0xDEAD      # no interruption is expected
        .endr
done:   .long   0x00020000, 0
        .org    0x1000
start:  balr    %r12,0
B:      stm     %r13,%r14,saved-B(%r12)
        l       %r11,repeats-B(%r12)    # r11 counts repetitions down
        sr      %r10,%r10               # r10 is the checksum
        bc      15,begin-B(%r12)
        .balign 4
saved:  .long   0, 0
repeats:.long   \reps*PERCENT/100
answer: .long   EXPECTED
begin:
        .endm

# checksum = checksum * 33 + reg, modulo 2**32.  Clobbers r0.
        .macro  FOLD reg
        lr      %r0,%r10
        sll     %r10,5
        alr     %r10,%r0
        alr     %r10,\reg
        .endm

# The two endings have one length, so that the data after them lies alike.
        .macro  EPILOGUE
ending:
        .if     LOADED
        lm      %r13,%r14,saved-B(%r12)
        sr      %r15,%r15
        cl      %r10,answer-B(%r12)
        bcr     8,%r14
        la      %r15,1
        bcr     15,%r14
        .else
        st      %r10,CHECKSUM
        lpsw    done-origin
        .endif
        .org    ending+18
        .endm
