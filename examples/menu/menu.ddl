// This file has no include: ddllint finds its prelude, types.ddl, by the types that it uses.

scope Day
{
  Color Ink = 202020h;
  Style plain = {};
}

scope Night
{
  Color Ink = 0F0F0F0h;
  Style plain = {};
  Style heading = plain { .size = Day#plain.size * 2 };
}

Item open = { "Open", &Night#heading, &quit };
Item quit = { "Quit", &Day#plain };
