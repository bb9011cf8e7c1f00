"""The interface between a language's editor features and the language server, which alone knows LSP."""
