Target app = { "app.exe" };
Target lib = { "core.a" };
