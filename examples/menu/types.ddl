// The types that the program reading menu.ddl puts before it.

type Color = uint32;

struct Style
{
  Color color = ?Ink;   // Binds in the scope that uses the default.
  uint8 size = 12;
};

struct Item
{
  text title;
  Style *style;
  Item *next = null;
};
