"""Rewrites the pages whose tables are out of date, redraws the gallery, and counts the words."""

from docs.generate import PAGES, ROOT, gallery, hand_written, refreshed

for sheet in gallery.redraw(ROOT / "docs"):
    print(f"Redrew {sheet.relative_to(ROOT)}")

words = by_hand = 0
for page in PAGES:
    old = page.read_text("utf-8")
    if (new := refreshed(old)) != old:
        page.write_text(new, "utf-8")
        print(f"Refreshed {page.relative_to(ROOT)}")
    words += len(new.split())
    by_hand += len(hand_written(new).split())
print(f"{by_hand:,} words are written by hand, and {words - by_hand:,} are generated.")
