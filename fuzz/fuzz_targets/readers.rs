//! Every reader must give the same verdict, and what they accept must be valid and round-trip.

#![no_main]

use std::io::Cursor;

use uproar::{
    FormatError, FormatErrorKind, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView,
};
use uproar_fuzz::{Bytes, activate};

macro_rules! check {
    ($owned:ident, $view:ident, $bytes:expr) => {{
        let (verdict, mut rest) = ($owned::from_bytes($bytes), &$bytes[..]);
        let streamed =
            $owned::deserialize_from(&mut rest).map(|set| (set, $bytes.len() - rest.len()));
        assert_eq!(streamed.map_err(|error| error.downcast::<FormatError>().unwrap()), verdict);
        // Only owned sets read buckets in signed order.
        let refusal = $view::new($bytes).err();
        let is_signed =
            refusal.is_some_and(|error| error.kind() == FormatErrorKind::SignedBucketOrder);
        assert_eq!(refusal.filter(|_| !is_signed), verdict.as_ref().err().copied());
        if let Ok((set, _)) = &verdict {
            set.internal_validate().unwrap();
            assert!(is_signed || $view::from_trusted($bytes).unwrap() == set);
            assert_eq!(
                $owned::from_bytes(&set.to_bytes()),
                Ok((set.clone(), set.serialized_size()))
            );
        }
        verdict
    }};
}

libfuzzer_sys::fuzz_target!(|input: (u8, Bytes<'_>)| {
    activate(input.0);
    let bytes = input.1.build();
    _ = check!(RoaringTreemap, RoaringTreemapView, &bytes);
    let verdict = check!(RoaringBitmap, RoaringView, &bytes);

    let mut filter = RoaringBitmap::from([0, 9, u32::MAX]);
    filter.insert_range(0x1_0100..0x1_9000);
    let common = filter.intersection_with_serialized_unchecked(Cursor::new(&bytes)).ok();
    common.iter().for_each(|common| common.internal_validate().unwrap());
    if let Ok((set, _)) = verdict {
        assert_eq!(common, Some(set & filter));
    }
});
