// A DDL reader loads the first two constants without a word, and stops at the third.

struct Box { uint8 width; uint8 height; };

Box small = { .widht = 3, .height = 4 };
Box[] sizes = { { 100, 50 }, { 1000, 200 } };
Box *largest = sizes + 2;
