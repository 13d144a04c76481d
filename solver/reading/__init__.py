"""From a file's bytes to a history: `files`, `cells`, `columns`, `records`, `counts`. It opens no path."""
