from .files import DOCS, FILES

for name, text_of in FILES.items():
    file, text = DOCS / name, text_of()
    if not file.exists() or file.read_text(encoding="utf-8") != text:
        file.parent.mkdir(exist_ok=True)
        file.write_text(text, encoding="utf-8")
        print(f"Wrote docs/{name}")
