ALTER TABLE "installations" ADD COLUMN "content_paused_until" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "is_withdrawn" boolean DEFAULT false NOT NULL;