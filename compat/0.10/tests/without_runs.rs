//! Whatever runs the stand-in holds in memory, from ranges or from a later version's bytes, it gives
//! the answers and the bytes of `roaring` 0.10.12. `compat/differential` tries the rest of the API.

use fastrand::Rng;

/// Evaluates an expression once in each library, where `$set` and `$other` are that library's.
macro_rules! both {
    ($pair:expr, $others:expr, |$set:ident, $other:ident| $body:expr) => {{
        let ours = {
            #[allow(unused_imports)]
            use roaring::MultiOps;
            let ($set, $other) = (&mut $pair.0, &$others.0);
            format!("{:?}", ($body, &$set, $other))
        };
        let theirs = {
            #[allow(unused_imports)]
            use original::MultiOps;
            let ($set, $other) = (&mut $pair.1, &$others.1);
            format!("{:?}", ($body, &$set, $other))
        };
        assert_eq!(ours, theirs, "{}", stringify!($body));
    }};
}

macro_rules! bytes {
    ($set:expr) => {{
        let mut bytes = Vec::new();
        $set.serialize_into(&mut bytes).unwrap();
        bytes
    }};
}

macro_rules! sequence {
    ($name:ident, $set:ident, $value:ty, $highs:expr) => {
        #[test]
        fn $name() {
            let (rng, mut had_runs) = (&mut Rng::with_seed(1), 0);
            let mut pool: [(roaring::$set, original::$set); 3] = Default::default();
            for step in 0..2500 {
                let (other, pair) = (pool[rng.usize(..3)].clone(), &mut pool[rng.usize(..3)]);
                let first: $value =
                    $highs[rng.usize(..$highs.len())] + rng.u32(..200_000) as $value;
                let last = first + [2, 40, 4095, 4096, 70_000][rng.usize(..5)];
                let stride = rng.usize(1..40);
                match rng.u8(..16) {
                    0 => both!(pair, other, |set, other| (set.insert(first), set.remove(last))),
                    1 | 2 => both!(pair, other, |set, other| set.insert_range(first..=last)),
                    3 => both!(pair, other, |set, other| set.remove_range(first..last)),
                    4 => both!(pair, other, |set, other| set.extend((first..last).step_by(stride))),
                    5 => both!(pair, other, |set, other| set
                        .append(first..last)
                        .map_err(|error| error.valid_until())),
                    6 => both!(pair, other, |set, other| *set |= other),
                    7 => both!(pair, other, |set, other| *set = &*set ^ other),
                    8 => both!(pair, other, |set, other| *set = set.clone() - other.clone()),
                    9 => both!(pair, other, |set, other| *set = [&*set, other].intersection()),
                    10 => {
                        both!(pair, other, |set, other| *set = [set.clone(), other.clone()].union())
                    }
                    11 => both!(pair, other, |set, other| [Ok(&*set), Err(7), Ok(other)]
                        .symmetric_difference()),
                    12 => both!(pair, other, |set, other| (
                        set.rank(last),
                        set.select(first % 9000),
                        set.iter().nth_back(stride)
                    )),
                    13 => both!(pair, other, |set, other| (
                        set.union_len(other),
                        set.is_subset(other),
                        *set == *other
                    )),
                    14 if step % 4 == 0 => both!(pair, other, |set, other| set.clear()),
                    _ => {
                        // Bytes with runs, as a later version writes them.
                        let mut later = next::$set::from_iter(&pair.0);
                        had_runs += usize::from(later.optimize());
                        pair.0 = roaring::$set::deserialize_from(&bytes!(later)[..]).unwrap();
                    }
                }
                let (ours, theirs) = (&pair.0, &pair.1);
                assert!(bytes!(ours) == bytes!(theirs), "step {step}");
                assert_eq!(ours.serialized_size(), theirs.serialized_size(), "step {step}");
                if step % 25 == 0 {
                    let json = serde_json::to_string(theirs).unwrap();
                    assert!(serde_json::to_string(ours).unwrap() == json, "step {step}");
                    assert_eq!(&serde_json::from_str::<roaring::$set>(&json).unwrap(), ours);
                }
            }
            assert!(had_runs > 100);
        }
    };
}

sequence!(bitmaps_agree, RoaringBitmap, u32, [0, 0, u32::MAX - 270_000]);
sequence!(treemaps_agree, RoaringTreemap, u64, [0, (1 << 32) - 100_000, u64::MAX - 270_000]);

#[test]
fn only_this_stand_in_spells_runs_out() {
    let mut pair = (roaring::RoaringBitmap::new(), original::RoaringBitmap::new());
    let mut later = next::RoaringBitmap::new();
    for range in [0..=99, 70_000..=400_000, u32::MAX - 9..=u32::MAX] {
        both!(pair, ((), ()), |set, other| set.insert_range(range.clone()));
        later.insert_range(range);
    }
    assert_eq!((bytes!(pair.0)[0], bytes!(later)[0]), (58, 59));
    both!(pair, ((), ()), |set, other| {
        let forms = set.statistics();
        (
            forms.n_array_containers,
            forms.n_run_containers,
            forms.n_values_bitset_containers,
            forms.max_value,
        )
    });
    both!(pair, ((), ()), |set, other| (set.remove_smallest(50), set.range(90..70_002).count()));
    assert_eq!(roaring::RoaringBitmap::full().serialized_size(), 8 + 65_536 * (8 + 8192));
}
