# A scanner as it was once written: TRT finds each delimiter, a branch table picks its action, and
# words are moved and compared by EX or by an instruction whose length has just been stored into.
        .include "common.inc"
        PROLOGUE 400000
rep:    la      %r3,text-B(%r12)
        la      %r4,last-B(%r12)
scan:   lr      %r5,%r4
        sr      %r5,%r3
        sr      %r2,%r2
        ex      %r5,find-B(%r12)        # r1 = the delimiter, r2 = its class
        lr      %r5,%r1
        sr      %r5,%r3
        bctr    %r5,0                   # the word's length, less one
        bc      15,actions-4-B(%r2,%r12)
actions:bc      15,blank-B(%r12)
        bc      15,comma-B(%r12)
        bc      15,period-B(%r12)

blank:  ex      %r5,move-B(%r12)
        ex      %r5,match-B(%r12)
        bc      7,next-B(%r12)
        la      %r10,1(%r10)
        bc      15,next-B(%r12)

comma:  stc     %r5,1f+1-B(%r12)
1:      mvc     word-B(1,%r12),0(%r3)
        xi      switch+1-B(%r12),0xF0
switch: bc      0,next-B(%r12)
        xc      word-B(4,%r12),word+4-B(%r12)

next:   l       %r6,word-B(%r12)
        FOLD    %r6
        la      %r3,1(%r1)
        bc      15,scan-B(%r12)

period: bct     %r11,rep-B(%r12)
        EPILOGUE

find:   trt     0(1,%r3),classes-B(%r12)
move:   mvc     word-B(1,%r12),0(%r3)
match:  clc     word-B(1,%r12),keyword-B(%r12)

        .balign 4
word:   .fill   16,1,0
keyword:.ascii  "the             "
text:   .ascii  "the reader,the punch,the printer,and the console of each virtual machine are "
        .ascii  "simulated,spooled,shared,or attached by the control program"
last:   .ascii  "."
classes:c = 0
        .rept   256
        .byte   ((c == 0x20) & 4) | ((c == 0x2C) & 8) | ((c == 0x2E) & 12)
        c = c + 1
        .endr
