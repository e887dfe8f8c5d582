"""Rewrites the pages whose tables are out of date, and counts the manual's words."""

from docs.generate import PAGES, ROOT, hand_written, refreshed

words = by_hand = 0
for page in PAGES:
    old = page.read_text("utf-8")
    if (new := refreshed(old)) != old:
        page.write_text(new, "utf-8")
        print(f"Refreshed {page.relative_to(ROOT)}")
    words += len(new.split())
    by_hand += len(hand_written(new).split())
print(f"{by_hand:,} words are written by hand, and {words - by_hand:,} are generated.")
